"""Small dialogs that any page may need: messages, waiting, and handing a file to the desktop."""
