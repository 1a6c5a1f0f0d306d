"""The list of edits, which can show the start of a plan while its cursor takes in all of it."""

from coretui.tui.widgets.grid import Grid


class EditGrid(Grid):
    """A grid that can be held at a row, even if that leaves its cursor below the screen.

    A new plan has the cursor on its last row, so that the figures and Enter are for all of it, but
    it is read from the top. The first move of the cursor ends the hold.
    """

    held_row: int | None = None
    """The row to keep at the top, as far as the rows after it fill the screen."""

    @property
    def is_cursor_hidden(self) -> bool:
        """Whether the hold keeps the cursor's row off the screen."""
        return self.held_row is not None and self.row > self._bottom_row

    @property
    def _bottom_row(self) -> int:
        return self._top_row + self._rows_per_page - 1

    def action_move(self, rows: int) -> None:
        """Move the cursor. A hidden one comes in at the top if going down, else at the bottom."""
        if not self.is_cursor_hidden:
            super().action_move(rows)
        elif rows > 0:
            self.move_to(self._top_row)
        else:
            self.move_to(self._bottom_row)

    def move_to(self, row: int, column: int | None = None) -> None:
        was_hidden = self.is_cursor_hidden
        self.held_row = None
        super().move_to(row, column)
        if was_hidden:  # After End, the cursor is where it was, but must now be seen.
            self._scroll_to_cursor()
            self.post_message(self.Moved(self))

    def _scroll_rows(self) -> None:
        if self.held_row is None:
            super()._scroll_rows()
        else:
            self._top_row = max(0, min(self.held_row, self.row_count - self._rows_per_page))
