"""Project file and protocol -> Campaign; reads its logs and matches their cycles to steps."""
