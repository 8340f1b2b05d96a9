"""Session descriptions: types, their codec, and offer and answer."""
