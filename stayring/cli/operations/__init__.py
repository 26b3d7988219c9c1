"""Commands for operators: serving, checking, backing up and restoring."""
