"""File -> Log.

A reader for each format gives a `Table` of named columns; `choice` says which column plays which
role; `assembly` converts those to mm, kN and s.
"""

from testlab.logs.channel import parse_channel
from testlab.logs.encoding import read_text
from testlab.logs.inspection import Inspection, inspect_log
from testlab.logs.log import Channel, Channels, Log, Role, Source
from testlab.logs.reading import data_sheets, log_from_frame, read_log
from testlab.logs.rows import read_rows

__all__ = [
    "Channel",
    "Channels",
    "Inspection",
    "Log",
    "Role",
    "Source",
    "data_sheets",
    "inspect_log",
    "log_from_frame",
    "parse_channel",
    "read_log",
    "read_rows",
    "read_text",
]
