"""One module per `semura` command. Each imports its heavy parts only when called."""
