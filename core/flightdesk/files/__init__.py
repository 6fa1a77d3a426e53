"""Every file that Flightdesk reads or writes.

`opening` reads any file as a project, `saving` writes one, and `setting_up` applies desks and
settings to it. Each kind of file has a package: `schedule`, `desks`, `roster`, `rota`, `project`,
`week`, `office` and `telling`; or a module: `workload` and `messages`. They share `tables` (text
files and workbooks as rows), `cells` (one cell's value) and `atomic` (safe writing).
"""
