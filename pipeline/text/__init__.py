"""What every source does to text: normalising, splitting and telling languages apart."""
