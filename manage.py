#!/usr/bin/env python
"""Django's own commands, for developers. Users run `stayring`."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stayring.settings")
    execute_from_command_line(sys.argv)
