"""What every structure is made of: true faces, cells, panels and joints."""
