"""Speed and memory of rlfm. Run with `make bench`, on an otherwise idle machine."""
