from vorsorge.web.api.operations import Router

api = Router("Bank")
