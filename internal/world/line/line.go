package line

import (
	"math"
	"slices"
	"sort"

	"github.com/obca/obca/geom"
)

// Line is a polyline with at least one edge, which has a length unless it is the only one. It never changes.
type Line struct {
	Points []geom.Vec
	places []float64 // of the points
	// Corners are, in order, the places at which it turns sharply.
	Corners []float64
}

// New returns the line through at least one point. A wiggle that is smaller than detail makes no corner.
func New(points []geom.Vec, detail float64) *Line {
	l := through(points)
	l.findCorners(detail)
	return l
}

func through(points []geom.Vec) *Line {
	const shortestEdge = 1e-9
	l := &Line{Points: []geom.Vec{points[0]}, places: []float64{0}}
	for _, p := range points[1:] {
		if length := p.Sub(l.Points[len(l.Points)-1]).Norm(); length > shortestEdge {
			l.Points, l.places = append(l.Points, p), append(l.places, l.Length()+length)
		}
	}
	if len(l.Points) == 1 {
		l.Points, l.places = append(l.Points, points[0]), append(l.places, 0)
	}
	return l
}

// Length is the last place.
func (l *Line) Length() float64 { return l.places[len(l.places)-1] }

// edgeAt returns the edge that holds a place, or the nearest.
func (l *Line) edgeAt(place float64) int {
	return min(max(sort.SearchFloat64s(l.places, place)-1, 0), len(l.places)-2)
}

// direction is an edge's unit vector, or zero if it has no length.
func (l *Line) direction(edge int) geom.Vec {
	return l.Points[edge+1].Sub(l.Points[edge]).Scale(1 / max(l.places[edge+1]-l.places[edge], 1e-300))
}

// At returns the point at a place, or the nearer end.
func (l *Line) At(place float64) geom.Vec {
	edge := l.edgeAt(place)
	return l.Points[edge].Add(l.direction(edge).Scale(min(max(place, 0), l.Length()) - l.places[edge]))
}

// Section returns the part between two places, with places of its own.
func (l *Line) Section(from, to float64) *Line {
	to = max(from, to)
	part := through(slices.Concat([]geom.Vec{l.At(from)}, l.Points[l.edgeAt(from)+1:l.edgeAt(to)+1], []geom.Vec{l.At(to)}))
	for _, corner := range l.CornersIn(from, to) {
		if corner < to {
			part.Corners = append(part.Corners, corner-max(from, 0))
		}
	}
	return part
}

// Reversed returns the line from its end to its beginning, without corners.
func (l *Line) Reversed() *Line {
	points := slices.Clone(l.Points)
	slices.Reverse(points)
	return through(points)
}

// CornersIn returns the corners after one place, and up to another.
func (l *Line) CornersIn(after, until float64) []float64 {
	beyond := func(place float64) int {
		return sort.Search(len(l.Corners), func(i int) bool { return l.Corners[i] > place })
	}
	return l.Corners[beyond(after):beyond(max(after, until))]
}

// Foot is the point of a line that is nearest to another point.
type Foot struct {
	geom.Vec
	Place, Distance float64
	// Tangent is the way in which the foot slides as the other point moves. It is zero where the foot stays.
	Tangent geom.Vec
}

// Nearest returns the foot of a point between two places, and of several the first.
func (l *Line) Nearest(p geom.Vec, from, to float64) Foot {
	const tie = 1e-9
	from = min(max(from, 0), l.Length())
	to = min(max(to, from), l.Length())
	best, bound := Foot{Vec: l.At(from), Place: from, Distance: math.Inf(1)}, p.Sub(l.At((from+to)/2)).Norm()
	for edge := l.edgeAt(from); edge+1 < len(l.places) && l.places[edge] <= to; edge++ {
		along, begins := l.direction(edge), l.places[edge]
		free := begins + p.Sub(l.Points[edge]).Dot(along)
		place := min(max(free, from, begins), to, l.places[edge+1])
		at := l.Points[edge].Add(along.Scale(place - begins))
		distance := p.Sub(at).Norm()
		if distance < best.Distance-tie {
			if best = (Foot{Vec: at, Place: place, Distance: distance}); place == free && from < to {
				best.Tangent = along
			}
		}
		// The distance falls no faster than the place moves, so that much of a dense line need not be looked at.
		if hope := place + distance - min(bound, best.Distance) - tie; edge+4 < len(l.places) && hope > l.places[edge+4] {
			edge = max(edge, l.edgeAt(hope)-1)
		}
	}
	return best
}

// First returns the first place within a radius of a point, if there is one.
func (l *Line) First(p geom.Vec, radius float64) (place float64, ok bool) {
	for edge := 0; edge+1 < len(l.places); edge++ {
		if low, _, near := l.inside(edge, p, radius); near {
			return l.places[edge] + low, true
		}
		edge = max(edge, l.edgeAt(l.places[edge]+p.Sub(l.Points[edge]).Norm()-radius)-1)
	}
	return 0, false
}

// inside returns the part of an edge that lies in a ball, in metres from the edge's beginning.
func (l *Line) inside(edge int, centre geom.Vec, radius float64) (low, high float64, ok bool) {
	return chord(l.Points[edge], l.direction(edge), l.places[edge+1]-l.places[edge], centre, radius)
}

// chord returns the part of a segment that lies in a ball.
func chord(from, along geom.Vec, length float64, centre geom.Vec, radius float64) (low, high float64, ok bool) {
	offset := centre.Sub(from)
	middle := offset.Dot(along)
	across := offset.Sub(along.Scale(middle))
	half := math.Sqrt(radius*radius - across.Dot(across))
	low, high = max(middle-half, 0), min(middle+half, length)
	return low, high, radius >= 0 && low <= high
}

// Next returns the foot of a point that has moved straight from one position to another, given its last foot, up to
// a place. It never goes back, and skips ahead only as far as it takes to get round a corner that the point has cut.
// cut is the most by which the point has missed a corner.
func (l *Line) Next(last Foot, from, to geom.Vec, until float64) (next Foot, cut float64) {
	next = l.Nearest(to, last.Place, min(last.Place+2*(to.Sub(from).Norm()+last.Distance), until))
	for _, corner := range l.CornersIn(last.Place, next.Place) {
		at := l.At(corner)
		cut = max(cut, at.Sub(from.Add(to.Sub(from).Scale(shareAlong(from, to, at)))).Norm())
	}
	return next, cut
}

// shareAlong returns how far along a segment a point's foot lies, from 0 to 1.
func shareAlong(from, to, p geom.Vec) float64 {
	way := to.Sub(from)
	return min(max(p.Sub(from).Dot(way)/max(way.Dot(way), 1e-300), 0), 1)
}

// Trace returns the foot of each point of a track, given that of the first.
func (l *Line) Trace(first Foot, track []geom.Vec) []Foot {
	feet := append(make([]Foot, 0, len(track)), first)
	for i := 1; i < len(track); i++ {
		next, _ := l.Next(feet[i-1], track[i-1], track[i], l.Length())
		feet = append(feet, next)
	}
	return feet
}
