"""Draws handwritten pages whose content is known: a writer, a sheet of paper, and a camera."""
