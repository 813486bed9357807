"""The frame around the pages: menus, files, recovery, help and errors."""
