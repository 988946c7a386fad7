"""The REST API.

An operation is a typed function in `resources`, under a decorator of an `operations.Router`. It
takes the `user`, the path's ids, and a `query` or a `body`, calls one service, and returns a
Struct, a `Page` of them or a file. `views` reads and answers by these types, and `openapi`
describes the same types, so the schema cannot say something else than the code does.
"""
