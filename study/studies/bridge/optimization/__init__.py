"""From a bridge's problem to its stored optimum: the search's jobs, how they are run, and what is kept."""
