"""The documents kept with an issue, as the files came and as the text that was read from them."""

from bondoffice.store.book.book import Book, now


def add(book: Book, issue_id: int, name: str, data: bytes, text: str) -> None:
    book.insert("documents", issue_id=issue_id, name=name, data=data, text=text, added_at=now())


def has(book: Book, issue_id: int, data: bytes) -> bool:
    return bool(book.one("SELECT 1 FROM documents WHERE issue_id = ? AND data = ?", issue_id, data))


def names(book: Book, issue_id: int) -> dict[int, str]:
    return dict(book.rows("SELECT id, name FROM documents WHERE issue_id = ? ORDER BY id", issue_id))


def load(book: Book, document_id: int) -> tuple[str, bytes, str]:
    ((name, data, text),) = book.rows("SELECT name, data, text FROM documents WHERE id = ?", document_id)
    return name, data, text
