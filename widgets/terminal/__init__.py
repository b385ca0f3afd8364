"""Terminal input and output: decoding keys, painting the screen, and handling hang-ups and crashes."""
