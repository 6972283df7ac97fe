"""What keeps a page alive: the worker, the stage and its assets, the connection, closing."""
