package hybridastar

// Lengths are in the vehicle's Scale: sizes, turning radii and strides.

// Heuristics is a set of those that the search can do without, which shows what each is worth.
type Heuristics uint

// The heuristics.
const (
	Novelty    Heuristics = 1 << iota // turns for the least visited places
	Sidesteps                         // moves that shift the vehicle sideways in a slot
	NearMisses                        // a direct path that nearly reaches the goal's region
	Shortcuts
	Rerouting  // round a passage that only the disc can take
	Relaxation // a search that may overlap obstacles a little
	Forwards   // that search again, without reverse
	Detours    // that search again, the other way round
	Rivals     // more search and more guesses, while the answer is far above the bound
	FinerRoadmap
)

// HeuristicNames has one for each, in order.
var HeuristicNames = [...]string{"novelty", "sidesteps", "near misses", "shortcuts", "rerouting", "relaxation", "forwards", "detours", "rivals", "finer roadmap"}

// The grids.
const (
	// Each level halves the cells of the one before, so a car's finest are a few millimetres wide.
	levels = 9
	// The coarsest cell is a little less than a stride, so that a whole move leaves it.
	cellStrides = 0.7
	// A cell's range of headings is its side over the turning radius, but at least over this many strides.
	headingStrides = 2.5
	// A child may be filed this many levels finer than the one on which its parent was expanded.
	finerLevels = 2
	// The coarsest level gets all but 1 in 2^(bias+1) turns, and each finer one half of the rest.
	bias = 2
	// A move that is cut to less than this share of a stride, halved for each level, is dropped.
	shortestMove = 1.0 / 16
	// The coarsest level on which a sidestep leaves its cell.
	sidestepLevel = 3
)

// heuristicWeights go by level. High ones press on at the front, where a passage may be,
// and low ones look for better ways behind it.
var heuristicWeights = [levels]float64{1.2, 2, 2, 2, 1.2, 2, 1.2, 2, 1.2}

// Exploration. A share of the turns goes to the node whose place, a cube, has been visited least.
const (
	placeSizes              = 0.17
	exploringShare          = 0.1
	exploringShareInTime    = 0.6  // the heuristic is of little use among moving obstacles
	exploringShareForRivals = 0.45 // once there is a path
	// So many first turns all go there. That finds an ordinary path sooner than the heuristic does, and leaves a broad tree.
	openingTurns = 100
)

// The heuristic.
const (
	// The other end is near within this many times a radius plus a size. Only then, or if it is in
	// sight, are analytic expansions aimed at it.
	nearRange = 6
	// The route beyond that range weighs this much more: its choices were made on the roadmap.
	farWeight = 3
	// In a node's priority, waits count only as their logarithm beyond this many seconds of ramp.
	waitRamps = 3
)

// Analytic expansions.
const (
	curvesFromRoot, curvesFromNode = 12, 3 // that are tested against the obstacles
	mostCurves                     = 48    // that join two poses, as a rule
	mostAnchors                    = 5     // of a via point's roots
	offersPerJointedTry            = 2     // that are listed
	// Joints may miss by this many radians for each settling length driven, up to mostSettlings.
	jointLeniency, mostSettlings = 0.12, 1.5
	// On a whole path of less than so many, the solver's power to correct them falls as the cube of its length.
	roomySettlings = 2
	// They are integrated on beyond the curve, for up to this many settling lengths.
	joinedSettlings = 3
	// A miss costs this many times as long as driving that far.
	missPenalty = 3
	// Nodes of the two trees meet within squares of this many strides, and those next to them.
	districtStrides = 2
	districtScan    = 24 // nodes looked at in each
)

// Overlap costs these multiples of the time to drive, for a depth of one size.
// A shallower place is worth a long way round. But overlap that no path can avoid must cost little,
// or the search would try everything else first.
// In a relaxed search it only has to keep the path near the middle.
const overlapPenalty, unavoidablePenalty, relaxedPenalty = 2000, 20, 3

// Classes.
const (
	mostClasses = 16
	// Paths with the same gears still differ if their headings at a cusp do, by this many radians.
	headingsApart = 0.8
)

// Shortcuts.
const (
	leastGain    = 0.004 // strides
	mostBlocked  = 2     // long shortcuts from one place, after which no longer ones are tried
	farChord     = 3     // sizes: beyond this, one counts as blocked if its chord is
	settledShare = 0.997 // a pass that leaves this much of the cost is the last
)

// Schedules.
const (
	trafficSpacing = 0.25 // sizes between the poses that are tested
	// The clock is only an estimate. The vehicle may be early or late by these shares of a ramp,
	earlyShare, lateShare = 0.15, 0.5
	// times Problem.Caution, but by no more than this share of the time since the start.
	mostDoubt  = 0.3
	mostLabels = 16 // for each step of a path
	// After a path has been scheduled, the tree gets this many times as much work before the next is.
	schedulingPause = 2
)

const (
	// usualNodes are enough for a tree that parks. mostNodes bounds both trees together, to about 100 MB.
	usualNodes, mostNodes = 512, 400_000
	// The units of work that the bookkeeping takes.
	workPerNode, workPerExpansion, workPerCurve, workPerRoute = 4, 10, 2, 3
)
