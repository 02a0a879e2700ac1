from bondoffice.services.issues.issues import save_issue
from bondoffice.services.upkeep import safety
from bondoffice.ui.preferences import add_recent
from tests.support import fixed


def press_restore(user, *answers):
    user.do(lambda: (user.button("Restore…").click(), user.qtbot.wait(20)), *answers)


def test_a_backup_is_read_only_and_not_the_book_of_the_next_start(user, tmp_path):
    book = user.desk.book.path
    save_issue(user.desk, fixed())
    user.file(tmp_path / "copy.bondoffice")
    user.main_menu("Back up…")
    user.main_menu("Open a book…")
    user.expect("This is a backup of book.bondoffice")
    user.start()
    assert user.desk.book.path == book
    add_recent(safety.last_good(book))  # as release 2 did
    user.start()
    assert (user.desk.book.path, user.desk.book.read_only) == (book, "")


def test_restore_puts_back_what_is_on_view(user):
    book = user.desk.book.path
    save_issue(user.desk, fixed())
    user.desk.back_up_daily()
    save_issue(user.desk, fixed(series="02"))
    user.file(safety.last_good(book))
    user.main_menu("Open a book…")  # leaving the book makes the day's backup anew
    assert len(user.desk.issues()) == 1
    press_restore(user, "Restore")
    assert (user.desk.book.path, user.desk.book.read_only, len(user.desk.issues())) == (book, "", 1)


def test_a_copy_of_a_lost_book_becomes_the_book(user, tmp_path):
    user.start(lost := tmp_path / "lost.bondoffice")
    safety.back_up(user.desk, copy := tmp_path / "copy.bondoffice")
    user.start(copy)
    lost.unlink()
    mine = user.file(tmp_path / "mine.bondoffice")
    press_restore(user, lambda: (user.expect("pay the same coupon"), user.click("Make it my book…")))
    user.start()
    assert (user.desk.book.path, save_issue(user.desk, fixed())) == (mine, 1)
