from coretui.tui.base_app import BaseApp as Shell  # noqa  # ALIAS
