"""What a design code must provide, by subject."""
