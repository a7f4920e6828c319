"""How to run, time, cache and report. It knows no benchmark."""
