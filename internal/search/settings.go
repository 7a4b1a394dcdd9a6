package search

// Work is counted in units of about 50 ns.
const (
	// UsualWork is a plan's usual budget.
	UsualWork = 40_000_000
	// A search may do this many times what its route adds to its first slice, besides.
	allowedSlices = 8
	// A search ends after this much where the disc has no route, or the vehicle no way to stop.
	hopelessWork = 1_200_000
	// Where limits on the gears confine an end, it cannot shuffle out by ever finer moves. A search then
	// ends after this much, and this for each change of gear that it may make.
	confinedWork, workPerRation = 1_500_000, 600_000
	// The first slice has sliceWork, and more for each stride of the route and each via point. Later ones double, up to the longest.
	sliceWork, workPerStride, workPerVia, longestSlice = 200_000, 2000, 20_000, 5_000_000
	// A route that takes less than this part of its first slice is too easy for a relaxation.
	easyShare = 5
	// dodgingWork is spent on a way round moving obstacles, when there is already one that waits for them.
	dodgingWork = 200_000
)

// LastResort is a priority beyond the cost of any answer.
const LastResort = 1e12

// overlaps are those of the relaxations, as shares of the disc's radius with its margin. Beyond
// a half, the solver's nearest way out of a wall could be on its far side.
var overlaps = [...]float64{0.5, 0.15, 0.05}

const (
	// In a relaxation, joints may miss by this many times as much, and exceed their limits by this
	// many times its share of overlap.
	relaxedLeniency, jointLeeway = 2, 0.4
	// A search widens if the answer costs this many times its own best path, and at most so often.
	disappointing, mostRounds = 1.08, 6
	// Each time, it takes an interest in paths that cost this much more, and scales its caution by this.
	spreadPerRound, cautionPerRound = 0.15, 0.4
	// A vehicle that cannot steer at rest, and has no answer yet, also scales its sharpest turn by this.
	curvaturePerRound = 0.7
	// A path that costs less than this many times the lower bound is hardly worth more search.
	nearlyDirect = 1.1
	// It takes this ratio of costs for a relaxed or a dodging path to be worth the trouble.
	clearlyBetter = 1.03
	// An intrusive path that cannot avoid the moving obstacles counts as this many times as costly.
	unscheduledPenalty = 10
	// plainScene is the square of the number of obstacles up to which a scene counts as uncluttered.
	plainScene = 16
	// To turn and line up at the ends takes this many strides, which is no sign of a better path.
	usualDetour = 6
	// Nor is the time of so many strides, or of the route again, that goes on changes of speed and on steering.
	usualOverhead = 12
	// On a long route, a stride counts as no less than this part of it, since only a gain in proportion matters.
	mostStrides = 55
	// A path of more steps than this takes so long to optimise that it has no rivals, and fewer shortcuts.
	longPath = 400
	// No vehicle covers the ground this many times as fast as its gears say, not even along a diagonal.
	settlingFactor = 2
)

// Effort is how widely to look for the best manoeuvre.
type Effort int

// The efforts.
const (
	Fast Effort = iota
	Balanced
	Best
)

// efforts say how long a search goes on after its first path, and what it makes of its paths.
var efforts = [...]struct {
	base           int     // units of work
	clutter        float64 // times at most this among many obstacles
	share          float64 // and this share of what the first path took
	area           float64 // and this much for each square stride of its detour
	mostWork       int     // but no more for that than this
	spread         float64 // paths up to this many times the best cost are of interest
	passes         int     // of shortcuts
	guesses, spare int     // given in a slice, and shortened beyond those
}{
	Fast:     {base: 500, clutter: 6, share: 0.2, area: 20, mostWork: 12_000, spread: 1.08, passes: 1, guesses: 1, spare: 1},
	Balanced: {base: 1800, clutter: 35, share: 0.5, area: 280, mostWork: 2_000_000, spread: 1.12, passes: 1, guesses: 2, spare: 1},
	Best:     {base: 400_000, clutter: 2, share: 3, area: 4000, mostWork: 8_000_000, spread: 1.4, passes: 6, guesses: 12, spare: 9},
}
