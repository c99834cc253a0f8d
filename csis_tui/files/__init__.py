"""Everything that touches the disk: data sets, the library, recovery, import and export."""
