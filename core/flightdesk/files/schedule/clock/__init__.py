"""Times → clock: which clock the file is on, and every time put on a single one."""
