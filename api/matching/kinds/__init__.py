"""What differs between places, persons and bodies. Each implements `base.py` and is listed in `matcher.KINDS`."""
