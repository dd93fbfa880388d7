"""The way from blocks to a program of flat instructions, and its listing."""
