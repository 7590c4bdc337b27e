"""Keeps slow requests away from saves.

A server's own threads only wait here. Each request is answered in one of three lanes:

    quick   a few threads of this process: pages and saves
    long    child processes: uploads, and views marked `long_running`
    pdf     child processes: views marked `makes_pdf`

So slow work holds neither a quick thread nor this process's interpreter lock, and its memory can be given
back. One browser has only a share of each lane at a time.
"""
