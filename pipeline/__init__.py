"""The command line, parameters and stages that join the other packages into one graph."""
