// How threads are numbered. Large dispatches are laid out in two dimensions, as one holds only 65,535 workgroups.

struct Thread {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
}

fn threadIndex(thread: Thread) -> u32 {
  return (thread.group.y * thread.groups.x + thread.group.x) * WORKGROUP + thread.lane;
}
