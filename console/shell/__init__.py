"""The frame that panes plug into: state, actions, keys and the screen around them."""
