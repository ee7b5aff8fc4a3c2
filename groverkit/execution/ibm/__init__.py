"""Jobs on IBM Quantum: checking, sending, recording and retrieving them.

QPU time is scarce, so the aim throughout is that no job is lost and none runs twice.

1. `submission` sends a job. It has `limits` check it, `sampler` set its options, and `pacing`
   create it exactly once. `copies` cancels a duplicate if one arises all the same.
2. `records` keeps a local file for each job, and `sent` names the jobs already sent if the work
   ends early.
3. `job` has the `Job` that users wait on, `remote` has its requests to IBM, and `listing` lists the
   user's jobs.
"""
