"""Plans with their times: as tasks, and as the timetables and lineups that kernels work on."""
