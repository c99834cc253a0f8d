"""The screens and dialogs. None knows any one kind of data set."""
