
// Appended to every kernel.

// The parameter of an entry point whose workgroups are one-dimensional.
struct Thread {
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
}

// The number of this workgroup. A dispatch of more than 65,535 is folded into rows and rounded up
// to fill the last, so a kernel must ignore numbers past its work.
fn group_index(thread: Thread) -> u32 {
    return thread.group.y * thread.groups.x + thread.group.x;
}
