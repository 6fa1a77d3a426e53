"""Every file that Flightdesk reads or writes.

`opening` and `saving` take any file to a project and back, and `setting_up` lays desks and settings
over it. Each kind of file has a package: `schedule`, `desks`, `roster`, `rota`, `project`, `week`,
`office` and `telling`; or a module: `workload` and `messages`. They share `tables` (text files and
workbooks as rows), `cells` (one cell's value) and `atomic` (safe writing).
"""
