// Package fleet plans for several vehicles at once, with the planner for one.
//
// It is prioritised planning. Each vehicle is first planned alone. Those whose plans meet no
// other's are settled, and the rest are planned again with the settled ones as moving obstacles,
// many at a time. Where that fails, the vehicle takes priority over those in its way, and the
// priorities that are learnt so stay consistent (Ma and others, Searching with Consistent
// Prioritization, 2019). Where neither order works, the group is planned together: see group.go.
//
// The moving obstacles only guide the planner. Whether two vehicles are apart is for package verify
// to prove, from both their equations. Every budget is a count, every choice is made between
// the parallel steps, and no request sees what an earlier one left behind, so the outcome does not depend on the cores.
package fleet
