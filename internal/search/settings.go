package search

// Work is counted in units of about 50 ns.
const (
	// usualWork is the budget, besides budgetSlices first slices. Options.Patience multiplies it.
	usualWork, budgetSlices = 40_000_000, 8
	// Only this share of it is spent where the disc has no route, or the vehicle no way to stop.
	hopelessShare = 0.03
	// The first slice of the exact pass has sliceWork, and more for each stride of the route. Later ones double.
	sliceWork, workPerStride = 200_000, 2000
	// A scene whose paths take less than this part of the first slice is too easy for a relaxed pass.
	easyShare = 8
	// dodgingWork is spent on a way round moving obstacles, when there is already one that waits for them.
	dodgingWork = 200_000
	// A relaxed pass goes on after its first path for at least this part of its work, since that may well be too bold.
	relaxedShare = 8
)

// overlaps are those of the relaxed passes, as shares of the disc's radius with its margin. Beyond
// a half, the solver's nearest way out of a wall could be on its far side.
var overlaps = [...]float64{0.4, 0.15, 0.05}

const (
	// In a relaxed pass, joints may miss by this many times as much, and exceed their limits by this
	// many times its share of overlap.
	relaxedLeniency, jointLeeway = 2, 0.4
	// mostRounds is how often the exact pass gives guesses.
	mostRounds = 6
	// Each later round takes an interest in paths that cost this much more, scales its caution by this,
	// and goes on for this many times as long.
	spreadPerRound, cautionPerRound, basePerRound = 0.15, 0.4, 3
	// A path that costs less than this many times its route at top speed is beyond a relaxed pass to improve.
	nearlyDirect = 1.2
	leastCaution = 0.05
	// It takes this ratio of costs for a doubtful or a dodging path to be worth the trouble.
	clearlyBetter = 1.03
	// An intrusive path that cannot avoid the moving obstacles counts as this many times as costly.
	unscheduledPenalty = 10
	// The radius, in the vehicle's sizes, of a passage that is closed.
	closedSizes = 0.75
	// plainScene is the square of the number of obstacles up to which a scene counts as uncluttered.
	plainScene = 16
	// Better paths may lie in an area that grows as the square of a detour. To turn and line up at the ends
	// takes the usual one, in strides, which is no sign of a better path. None counts as more than the longest.
	usualDetour, longestDetour = 6, 25
	// A path of more steps than this takes so long to find and to optimise that it has no rivals, and fewer shortcuts.
	longPath = 400
)

// effort is how long a search goes on after its first path.
type effort struct {
	base    int     // units of work
	clutter float64 // times at most this among many obstacles
	share   float64 // and this share of what the first path took
	area    float64 // and this much for each square stride of its detour
	spread  float64 // paths up to this many times the best cost are of interest
	passes  int     // of shortcuts
	spare   int     // paths that are shortened beyond those asked for
}

var efforts = [...]effort{
	{base: 500, clutter: 6, share: 0.2, area: 20, spread: 1.08, passes: 1, spare: 1},
	{base: 1800, clutter: 35, share: 0.5, area: 280, spread: 1.12, passes: 1, spare: 1},
	{base: 400_000, clutter: 2, share: 3, area: 1000, spread: 1.4, passes: 6, spare: 9},
}
