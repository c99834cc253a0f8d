"""Tables as people save them: from a file's cells, through its headers, to checked values."""
