import logging
import threading
import warnings

import pytest

from sigman.formats import library_messages


def test_a_thread_hears_only_its_own_warnings_and_silences_no_other():
    listens, done, heard = threading.Event(), threading.Event(), []

    def read():
        with library_messages.listening() as own:
            listens.set()
            done.wait(10)
            warnings.warn("from the reader", stacklevel=1)
            warnings.warn("of no concern to users", DeprecationWarning, stacklevel=1)
        heard.extend(own)

    (thread := threading.Thread(target=read)).start()
    listens.wait(10)
    with pytest.raises(UserWarning):  # the tests make an error of each warning
        warnings.warn("from elsewhere", stacklevel=1)
    with library_messages.listening() as here:
        done.set()
        thread.join()
        warnings.warn("from here", stacklevel=1)
    assert (heard, here) == (["from the reader"], ["from here"])


def test_a_librarys_log_is_heard_and_is_left_alone_otherwise(caplog):
    log = logging.getLogger("library.part")
    library_messages.include_log("library")
    with library_messages.listening() as heard:
        log.warning("dropped %d", 3)
        log.warning("harmless")
        assert library_messages.dismiss("harm")
    log.warning("later")
    assert (heard, caplog.messages) == (["dropped 3"], ["later"])
