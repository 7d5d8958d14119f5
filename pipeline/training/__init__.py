"""What the stages that train or run models share."""
