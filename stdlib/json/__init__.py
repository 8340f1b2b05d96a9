"""JSON, by ES 201 873-11: the module `JSON`, and the codec for `with { encode "JSON" }`."""
