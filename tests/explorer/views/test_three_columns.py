"""Boxes in space, slices through them, and the views that take no third column."""

import io

import numpy as np
import pandas as pd
import pytest

import core
from core.densities import TEST_DENSITIES
from core.partition import Partition
from explorer.description.marks import Camera
from explorer.export import file_for
from explorer.gestures import after, with_file
from explorer.pictures.cuboids import CUBE, ROD, SHAPES, SLAB, shapes_of
from explorer.render.paper_relief import far_to_near
from explorer.screens import screen_of
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import model_of
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from explorer.stages.surfaces import CENTRES
from tests.explorer.links import choosing, content, file_of, markup, messages, settings_of, words

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame({"a": RNG.normal(5, 2, 1500), "b": RNG.lognormal(size=1500), "c": RNG.normal(0, 30, 1500)})


def table(link=""):
    return settings_of(f"data=file&z=c&{link}", file_of(FRAME))


def field(state):
    return content(state, "estimate").picture.marks[0]


def test_a_box_is_named_by_its_sides():
    depths = np.array([[0, 0, 3], [3, 1, 1], [0, 1, 2], [3, 0, 3], [2, 3, 0], [2, 2, 2], [1, 2, 2]])
    assert shapes_of(Partition(depths, 0 * depths)).tolist() == [SLAB, SLAB, SLAB, ROD, ROD, CUBE, CUBE]


@pytest.mark.parametrize(("name", "shape", "count"), [("sheet", "Slabs", 2), ("tube", "Rods", 4), ("ball", "Cubes", 8)])
def test_the_solid_boxes_have_the_shape_that_the_key_counts(name, shape, count):
    boxes = content(f"density={name}", "boxes").picture.mark
    solid = boxes.opacities == 1
    assert boxes.fills[solid].tolist() == [SHAPES[shape]] * count
    assert not boxes.opacities[~solid].any()
    fills = boxes.fills[boxes.cells.locate(TEST_DENSITIES[name].sample(20_000, 0))]
    assert f"{shape} {np.mean(fills == SHAPES[shape]):.0%}" in boxes.key


def test_the_third_axis_has_its_own_highest_degree():
    points = TEST_DENSITIES["ball"].sample(2000, 0)
    expected = core.select(points, max_degree=(3, 3, 1)).estimate
    np.testing.assert_array_equal(Fit.of(settings_of("density=ball&n=2000&r3=1")).estimate().degrees, expected.degrees)
    assert ['data-setting="r3"' in markup(f"n=100&density={name}") for name in ("ball", "bell")] == [True, False]


@pytest.mark.parametrize("axis", range(3))
def test_a_slice_shows_the_estimate_the_truth_and_their_difference_on_its_plane(axis):
    s = settings_of(f"density=formula&formula=x%2B2yy%2B3zzz&n=3000&slice={'xyz'[axis]}&at=0.3")
    places = [[0.3] if other == axis else CENTRES for other in range(3)]
    x, y, z = np.ix_(*places)
    truth = ((x + 2 * y**2 + 3 * z**3) / (1 / 2 + 2 / 3 + 3 / 4)).squeeze()
    estimate = Fit.of(s).estimate().grid(*places).squeeze()
    for show, expected in {"estimate": estimate, "truth": truth, "error": estimate - truth}.items():
        np.testing.assert_allclose(field(s.changed(show=show)).images[0].pixels, expected, atol=1e-8)
    assert [transform.name for transform in content(s, "cells").picture.transforms] == [*"xyz".replace("xyz"[axis], "")]


def test_the_cells_of_a_slice_have_the_degrees_of_their_boxes_and_the_points_near_it():
    s = settings_of("density=ball&slice=x&at=0.55")
    cells, dots = content(s, "cells").picture.marks
    estimate = Fit.of(s).estimate()
    boxes = estimate.partition.locate(np.insert((cells.lower + cells.upper) / 2, 0, 0.55, axis=1))
    np.testing.assert_array_equal(cells.degrees, estimate.degrees[boxes, 1:])
    points = dataset_of(origin_of(s)).points
    near = points[np.abs(points[:, 0] - 0.55) <= 1 / 32, 1:]
    assert set(map(tuple, dots.points)) <= set(map(tuple, near))
    assert "degree in y (across) and in z (up)" in words(content(s, "cells").text)


@pytest.mark.parametrize("show", ["estimate", "error"])
def test_the_colours_hold_still_while_the_slice_moves(show):
    assert len({field(f"density=ball&n=2000&show={show}&at={at}").scale.high for at in (0.1, 0.45, 0.5)}) == 1


def test_a_slice_of_a_table_is_a_density_in_the_units_of_all_three_columns():
    s = table("estimator=averaged&slice=y&at=0.4")
    a, b, c = dataset_of(origin_of(s)).transforms
    expected = model_of(origin_of(s)).grid(a.value(CENTRES), b.value([0.4]), c.value(CENTRES)).squeeze()
    np.testing.assert_allclose(field(s).images[0].pixels, expected, rtol=1e-6, atol=1e-12)
    paper = field(s.changed(estimator="paper")).images[0].pixels
    assert paper.sum() == pytest.approx(expected.sum(), rel=0.25)
    assert float(content(s, "cells").picture.title.removeprefix("Slice at b = ")) == pytest.approx(b.value(0.4), 1e-3)


def test_a_typed_limit_is_in_the_units_of_the_axis_in_sight_and_a_zoom_ends_with_its_plane():
    s = after(table("slice=x"), {"name": "set", "values": {"yto": "10"}})
    picture = content(s, "cells").picture
    assert picture.transforms[1].value(picture.window[1][1]) == pytest.approx(10)
    assert [bool(choosing(s, **change).zoom) for change in ({"at": 0.2}, {"slice": "z"})] == [True, False]


def test_the_refinement_can_take_the_place_of_the_selected_boxes():
    s = choosing(settings_of("density=sheet&n=100"), refining=True, step=1)
    assert len(content(s, "refinement").picture.mark.cells) == 8
    assert "boxes" in [panel.name for panel in screen_of(table("refining=1")).panels]


def test_a_third_column_is_chosen_swapped_and_dropped_like_the_others():
    def names(s):
        return "".join(transform.name for transform in dataset_of(origin_of(s)).transforms)

    s = choosing(settings_of("data=file", file_of(FRAME)), z="c", zlow="0")
    assert (names(s), len(dataset_of(origin_of(s)).points)) == ("abc", (FRAME["c"] >= 0).sum())
    assert [names(choosing(s, **change)) for change in ({"z": "a"}, {"z": ""}, {"single": True})] == ["cba", "ab", "a"]
    assert "both y and z" in messages(table("y=c"))[0]
    assert with_file(settings_of("data=file&z=d"), file_of(FRAME))[0].z == ""
    assert 'data-setting="z"' not in markup(settings_of("data=file", file_of(FRAME[["a", "b"]])))


@pytest.mark.parametrize("view", ["check", *(f"selection&mode={mode}" for mode in ("why", "equal", "beat", "search"))])
def test_a_view_of_two_columns_says_so_and_offers_to_drop_the_third(view):
    for s in table(f"view={view}"), settings_of(f"view={view}&density=tube&n=300"):
        assert "takes only one or two columns" in words(markup(s))
        drop = next(panel for panel in screen_of(s).panels if panel.name == "columns").controls[0]
        flat = after(s, drop.gesture)
        np.testing.assert_allclose(dataset_of(origin_of(flat)).points, dataset_of(origin_of(s)).points[:, :2])
        assert origin_of(flat).truth is None
        assert "columns" not in [panel.name for panel in screen_of(flat).panels]


def test_no_box_is_painted_over_one_that_hides_it():
    cells = Fit.of(settings_of("density=ball")).estimate().partition
    for camera in Camera(33, -120), Camera(-10, 5), Camera(80, 100):
        eye = 0.5 + 3 * camera.direction
        turn = np.argsort(list(far_to_near(cells, eye)))
        for start in RNG.random((50, 3)):
            met = cells.locate(start + np.linspace(0, 1, 300)[:, None] * (eye - start))
            assert (np.diff(turn[met[met >= 0]]) >= 0).all()


def test_a_figure_is_saved_from_where_the_camera_is():
    s = settings_of("density=tube&n=500")
    cameras = [{}, {"boxes": [33, -120, 1]}, {"boxes": [10, 45, 1]}, {"boxes": [10, 45, 3]}]
    first, same, turned, zoomed = (file_for(s, "svg", ["boxes"], {}, camera)[1] for camera in cameras)
    assert first == same != turned != zoomed
    assert b"Rods" in first


def test_the_script_draws_the_view_from_where_the_camera_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    s = settings_of("density=sheet&n=300")
    cameras = {"boxes": [10, 45, 1.1]}
    exec(file_for(s, "script", cameras=cameras)[1].decode(), {})
    assert (tmp_path / "dyadic-view.pdf").read_bytes() == file_for(s, "pdf", cameras=cameras)[1]
    assert b"cameras" not in file_for(s, "script", cameras={"boxes": [33, -120, 1]})[1]


def test_the_saved_boxes_hold_their_share_of_the_rows():
    boxes = pd.read_csv(io.BytesIO(file_for(table(), "csv:boxes")[1]))
    for _, box in boxes.iterrows():
        sides = [
            FRAME[name].between(box[f"lower {axis}: {name}"], box[f"upper {axis}: {name}"])
            for axis, name in zip("xyz", "abc", strict=True)
        ]
        assert np.all(sides, axis=0).mean() == pytest.approx(box["integral"], abs=0.002)
    assert "lower z: c" in pd.read_csv(io.BytesIO(file_for(table("slice=x"), "csv:cells")[1]))


@pytest.mark.parametrize("link", ["data=fiji-quakes&z=Depth (km)&estimator=kernel", "density=tube&n=300&flat=1"])
def test_the_script_reproduces_the_estimate(link, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    s, names = settings_of(link), {}
    exec(file_for(s, "script")[1].decode(), names)
    np.testing.assert_array_equal(names["estimate"].coefficients, Fit.of(s).estimate().coefficients)
    assert (tmp_path / "dyadic-view.pdf").exists()
