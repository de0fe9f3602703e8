"""One record as others see it: its view, its hierarchy, its control numbers, and export."""
