# Joins a workload's speed, the input, with the wear between $before and $after from ./wear.

def growth(counter):
  [[$before[0].members, $after[0].members] | transpose[] | map(counter)
    | if all(. != null) then .[1] - .[0] else null end];
def known(summary): if all(. != null) then summary else null end;

def identity: [.pid, .members[].path];
if ($before[0] | identity) != ($after[0] | identity) then
  "wearaid: the daemon or its members changed during \($name); see wearaid status\n" | halt_error(1)
else . end
| {workload: $name} + . + {
  user_bytes_written: ($after[0].user_bytes - $before[0].user_bytes),
  member_bytes_written: (growth(.bytes_written) | add),
  flash_bytes_written: (growth(.flash_bytes) | known(add)),
  life_used: (growth(.life_used) | known(max))
}
# Below a MiB, the ratio would show only the background writes of an idle array.
| .write_amplification = if .user_bytes_written >= 1048576
  then (.flash_bytes_written // .member_bytes_written) / .user_bytes_written else null end
