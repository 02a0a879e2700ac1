"""Seconds from starting a process to its window's first paint, and until a filled Today has been painted."""

import subprocess
import sys
import time

WATCH = """
import os, sys, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
stamp = lambda: print(time.time(), flush=True)
def painted(window, event, paints=[]):
    if not paints:
        QTimer.singleShot(0, stamp)
    paints.append(event)
    if filled(window):
        QTimer.singleShot(0, lambda: (stamp(), os._exit(0)))
"""
EMPTY = """
filled = lambda window: True
application, window = QApplication([]), type("Window", (QMainWindow,), {"paintEvent": painted})()
window.resize(1340, 720)
window.show()
application.exec()
"""
OURS = """
from bondoffice.launch import main
def show(window, show=QMainWindow.show):
    type(window).paintEvent = painted
    show(window)
QMainWindow.show = show
filled = lambda window: window._workspace and (page := window.workspace.pages.get("today")) and page.table.report.rows
main()
"""


def started(script, path):
    began = time.time()
    stamps = subprocess.check_output([sys.executable, "-c", WATCH + script, path], timeout=30)
    return [float(line) - began for line in stamps.split()]
