
// Appended to every kernel.

// The parameter of an entry point whose workgroups are one-dimensional.
struct Thread {
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
}

// In x, the number of this dispatch's first workgroup.
@group(1) @binding(0) var<uniform> dispatch_start: vec4<u32>;

// The number of this workgroup among all of a run, which may be cut into many dispatches.
fn group_index(thread: Thread) -> u32 {
    return dispatch_start.x + thread.group.x;
}
