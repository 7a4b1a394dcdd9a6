package geom

import "math"

// vec2 is a vector in the plane. As a rotation it is (cos, sin).
type vec2 struct{ x, y float64 }

func (v vec2) add(w vec2) vec2      { return vec2{v.x + w.x, v.y + w.y} }
func (v vec2) sub(w vec2) vec2      { return vec2{v.x - w.x, v.y - w.y} }
func (v vec2) scale(s float64) vec2 { return vec2{s * v.x, s * v.y} }
func (v vec2) dot(w vec2) float64   { return v.x*w.x + v.y*w.y }
func (v vec2) cross(w vec2) float64 { return v.x*w.y - v.y*w.x }
func (v vec2) turn(r vec2) vec2     { return vec2{r.x*v.x - r.y*v.y, r.y*v.x + r.x*v.y} }
func (v vec2) unturn(r vec2) vec2   { return vec2{v.dot(r), r.cross(v)} }
func (v vec2) spatial() Vec         { return Vec{v.x, v.y, 0} }

// side is an edge of an anticlockwise ring. Consecutive normals are less than
// half a turn apart, for which a point or a segment has sides of no length.
type side struct {
	start, normal vec2
	length        float64
}

// ringContact is a place on the boundary of the Minkowski difference b − a.
type ringContact struct {
	i, j  int     // the sides of a and b, from whose starts it is measured
	ofA   bool    // whether it lies along side i, not side j
	along float64 // the distance from the start of that side
}

// measureRings sets s to the signed distance between two convex polygons, which
// is that of the origin from their Minkowski difference b − a.
func (s *Separation) measureRings(a []side, at *Pose, b []side, bt *Pose) {
	frame, origin := vec2{bt.R.X.X, bt.R.X.Y}, vec2{bt.T.X, bt.T.Y}
	turn := vec2{at.R.X.X, at.R.X.Y}.unturn(frame)
	shift := vec2{at.T.X, at.T.Y}.sub(origin).unturn(frame)
	c, normal, gap, atCorner := walkDifference(a, turn, shift, b)

	onA, onB := a[c.i].start, b[c.j].start
	if c.ofA {
		onA = onA.add(vec2{-a[c.i].normal.y, a[c.i].normal.x}.scale(c.along))
	} else {
		onB = onB.add(vec2{-b[c.j].normal.y, b[c.j].normal.x}.scale(c.along))
	}
	onA = onA.turn(turn).add(shift)
	if atCorner {
		// Between corners that nearly touch, the direction is mostly rounding
		// error, so it has to beat the best side's.
		n := onA.sub(onB)
		n = n.scale(1 / math.Sqrt(n.dot(n)))
		if g := n.dot(shift) - ringHeight(a, n.unturn(turn).scale(-1)) - ringHeight(b, n); g > gap {
			normal, gap = n, g
		}
	}
	s.Distance, s.Normal = gap, normal.turn(frame).spatial()
	s.OnA, s.OnB = onA.turn(frame).add(origin).spatial(), onB.turn(frame).add(origin).spatial()
}

// walkDifference goes once round b − a, where a is turned and shifted. Its sides
// are those of b and −a, merged in the order of their normals. It returns the
// boundary point nearest the origin, the side's normal with the greatest gap, and
// whether the origin is outside and nearest to a corner.
func walkDifference(a []side, turn, shift vec2, b []side) (nearest ringContact, normal vec2, gap float64, atCorner bool) {
	flip := turn.scale(-1)
	i, j := firstSideFrom(a, b[0].normal.unturn(flip)), 0
	cornerA, normalA := a[i].start.turn(turn).add(shift), a[i].normal.turn(flip)
	least, exit, exitGap := math.Inf(1), b[0].normal, math.NaN()
	normal, gap = b[0].normal, math.Inf(-1)
	for leftA, leftB := len(a), len(b); leftA+leftB > 0; {
		n, length := b[j].normal, b[j].length
		ofA := leftB == 0 || leftA > 0 && n.cross(normalA) < 0
		if ofA {
			n, length = normalA, a[i].length
		}
		offset := cornerA.sub(b[j].start)
		height := n.dot(offset)
		if height > gap {
			normal, gap = n, height
		}
		if height*height < least {
			t := n.cross(offset)
			along := t
			switch {
			case t < 0:
				along = 0
			case t > length:
				along = length
			case height > 0:
				return ringContact{i, j, ofA, t}, n, height, false
			}
			if d := height*height + (t-along)*(t-along); d < least {
				least, nearest, exit, exitGap = d, ringContact{i, j, ofA, along}, n, height
			}
		}
		if ofA {
			leftA, i = leftA-1, following(i, len(a))
			cornerA, normalA = a[i].start.turn(turn).add(shift), a[i].normal.turn(flip)
		} else {
			leftB, j = leftB-1, following(j, len(b))
		}
	}
	if gap > 0 {
		return nearest, normal, gap, true
	}
	return nearest, exit, exitGap, false // of equally near sides, the one with the contact
}

func following(i, n int) int {
	if i+1 == n {
		return 0
	}
	return i + 1
}

// firstSideFrom returns the first side whose normal is at or anticlockwise of d.
func firstSideFrom(ring []side, d vec2) int {
	behind := d.cross(ring[len(ring)-1].normal) < 0
	for i := range ring {
		ahead := d.cross(ring[i].normal) >= 0
		if behind && ahead {
			return i
		}
		behind = !ahead
	}
	return 0
}

// ringHeight returns the greatest d·y over a ring.
func ringHeight(ring []side, d vec2) float64 {
	height := ring[0].start.dot(d)
	for i := 1; i < len(ring); i++ {
		height = max(height, ring[i].start.dot(d))
	}
	return height
}
