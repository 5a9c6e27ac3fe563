"""Real data: reading tables, the shipped examples, and mapping columns to the unit cube."""
