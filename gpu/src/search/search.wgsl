// Depth-first search, one to a lane. Its twin is host/src/pack/backtrack.rs, which visits the same
// nodes in the same order.

struct Parameters {
    colors: u32,
    steps: u32,
    terms: u32,
    rows: u32,
    counted_rows: u32,
    lanes: u32,
    tasks: u32,
    prefix_length: u32,
    prefix_stride: u32,
    seed: u32,
    // The most nodes in a task, which then stops at its first solution. Zero to count them all.
    budget: u32,
    // The most moves in a dispatch.
    moves: u32,
}

struct Step { first_term: u32, terms: u32, leads: u32, allowed: u32 }
// A cell holds a variable above a 4-bit offset, and a place a row above a 4-bit entry.
struct Term { first_row: u32, capacity: u32, anchor: u32, a: u32, b: u32, c: u32, last: u32 }

struct Totals {
    moves: atomic<u32>,
    nodes: atomic<u32>,
    solutions: atomic<u32>,
    exhausted: atomic<u32>,
    deepest: atomic<u32>,
    unfinished: atomic<u32>,
    returned: atomic<u32>,
    winner: atomic<u32>,
    queued: atomic<u32>,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read> steps: array<Step>;
@group(0) @binding(2) var<storage, read> terms: array<Term>;
@group(0) @binding(3) var<storage, read> prefixes: array<u32>;
// Word by word, with the lanes side by side. All zeros is a lane that has not begun.
@group(0) @binding(4) var<storage, read_write> state: array<u32>;
@group(0) @binding(5) var<storage, read_write> totals: Totals;

// The header of a lane's state. The task is stored plus one.
const TASK = 0u;
const DEPTH = 1u;
const SPENT = 2u;
const SURPLUS = 3u;
const HEADER_WORDS = 4u;

const RETIRED = 0xfffffff0u;

var<private> lane: u32;

fn at(word: u32) -> u32 { return word * p.lanes + lane; }
fn color_at(variable: u32) -> u32 { return at(HEADER_WORDS + variable); }
fn untried_at(depth: u32) -> u32 { return color_at(p.steps + 1u + depth); }
fn place_at(term: u32) -> u32 { return untried_at(p.steps + term); }
fn closed_at(row: u32) -> u32 { return place_at(p.terms + row); }
fn uses_at(row: u32, entry: u32) -> u32 { return closed_at(p.rows + row * p.colors + entry); }

// A sum below twice the number of colours, modulo that.
fn reduce(sum: u32) -> u32 { return min(sum, sum - p.colors); }

// A set of colours with `by` taken from each.
fn rotate(colors: u32, by: u32) -> u32 {
    return ((colors | (colors << p.colors)) >> by) & ((1u << p.colors) - 1u);
}

fn digit(cell: u32, back: u32) -> u32 {
    return reduce(state[color_at(cell >> 4u)] + reduce((cell & 15u) + back));
}

// The place of a term. A lead's is that for colour 0, and is kept for the other colours.
fn locate(term: u32, lead: bool) -> u32 {
    let back = p.colors - state[color_at(terms[term].anchor)];
    let high = digit(terms[term].a, back) * p.colors + digit(terms[term].b, back);
    let row = terms[term].first_row + high * p.colors + digit(terms[term].c, back);
    let last = terms[term].last;
    let place = (row << 4u) | digit(select(last, last & 15u, lead), back);
    state[place_at(term)] = place;
    return place;
}

fn candidates(task: u32, depth: u32) -> u32 {
    let step = steps[depth];
    var open = step.allowed;
    if depth < p.prefix_length { open &= 1u << prefixes[task * p.prefix_stride + depth]; }
    for (var i = 0u; i < step.leads; i++) {
        let place = locate(step.first_term + i, true);
        open &= ~rotate(state[closed_at(place >> 4u)], place & 15u);
    }
    return open;
}

// Uses up the entries of a step's terms until one is closed, and returns how many it used.
fn claim(step: Step, color: u32) -> u32 {
    for (var i = step.leads; i < step.terms; i++) { locate(step.first_term + i, false); }
    var i = 0u;
    for (; i < step.terms; i++) {
        let place = state[place_at(step.first_term + i)];
        let row = place >> 4u;
        let entry = reduce((place & 15u) + select(0u, color, i < step.leads));
        let closed = state[closed_at(row)];
        if ((closed >> entry) & 1u) == 1u { break; }
        var full = true;
        if row < p.counted_rows {
            let uses = state[uses_at(row, entry)] + 1u;
            state[uses_at(row, entry)] = uses;
            full = uses == terms[step.first_term + i].capacity;
        }
        state[closed_at(row)] = closed | (u32(full) << entry);
    }
    return i;
}

// Gives back the entries of the first `count` terms at `depth`.
fn release(depth: u32, count: u32) {
    let step = steps[depth];
    let color = state[color_at(depth + 1u)];
    for (var i = 0u; i < count; i++) {
        let place = state[place_at(step.first_term + i)];
        let row = place >> 4u;
        let entry = reduce((place & 15u) + select(0u, color, i < step.leads));
        if row < p.counted_rows { state[uses_at(row, entry)] -= 1u; }
        state[closed_at(row)] &= ~(1u << entry);
    }
}

// The colour that a search tries first at this depth; the others follow in cyclic order.
fn first_color(seed: u32, depth: u32) -> u32 {
    var word = seed * 0x9e3779b9u + depth;
    word = (word ^ (word >> 16u)) * 0x7feb352du;
    word = (word ^ (word >> 15u)) * 0x846ca68bu;
    return ((word >> 16u) * p.colors) >> 16u;
}

@compute @workgroup_size(64)
fn main(thread: Thread) {
    lane = group_index(thread) * 64u + thread.lane;
    if lane >= p.lanes { return; }
    var task = state[at(TASK)] - 1u;
    var depth = state[at(DEPTH)];
    var spent = state[at(SPENT)];
    // The terms at `depth` whose entries are still to be given back.
    var surplus = state[at(SURPLUS)];
    // Whether the candidates at `depth` are still to be found.
    var arrived = task == 0xffffffffu;
    if arrived { task = lane; }
    var nodes = 0u;
    var solutions = 0u;
    var deepest = 0u;

    // Each move goes back a step if it must, and then tries a colour if it can. Every loop has one
    // call site, so that lanes which take different branches still share it.
    var moves = 0u;
    loop {
        if arrived && task < p.tasks { state[untried_at(depth)] = candidates(task, depth); }
        if moves == p.moves || task >= p.tasks { break; }
        moves++;
        arrived = false;
        var untried = state[untried_at(depth)];
        if untried == 0u && surplus == 0u {
            if depth == 0u {
                // Everything is released again, so the tables are ready for the next task.
                atomicAdd(&totals.exhausted, 1u);
                task = p.lanes + atomicAdd(&totals.queued, 1u);
                arrived = true;
            } else {
                depth--;
                surplus = steps[depth].terms;
                untried = state[untried_at(depth)];
            }
        }
        release(depth, surplus);
        surplus = 0u;
        if untried != 0u && p.budget != 0u && spent == p.budget {
            task = RETIRED;
        } else if untried != 0u {
            let first = first_color(p.seed + task, depth);
            let color = reduce(firstTrailingBit(rotate(untried, first)) + first);
            state[untried_at(depth)] = untried ^ (1u << color);
            state[color_at(depth + 1u)] = color;
            nodes++;
            spent++;
            let step = steps[depth];
            surplus = claim(step, color);
            if surplus == step.terms {
                deepest = max(deepest, depth + 1u);
                if depth + 1u < p.steps {
                    depth++;
                    surplus = 0u;
                    arrived = true;
                } else {
                    solutions++;
                    if p.budget != 0u {
                        atomicMax(&totals.winner, ~lane);
                        task = RETIRED;
                    }
                }
            }
        }
    }

    state[at(TASK)] = task + 1u;
    state[at(DEPTH)] = depth;
    state[at(SPENT)] = spent;
    state[at(SURPLUS)] = surplus;
    atomicAdd(&totals.moves, moves);
    atomicAdd(&totals.nodes, nodes);
    atomicAdd(&totals.solutions, solutions);
    atomicMax(&totals.deepest, deepest);
    atomicAdd(&totals.unfinished, u32(task < p.tasks));
    atomicAdd(&totals.returned, u32(moves == p.moves || task >= p.tasks));
}
