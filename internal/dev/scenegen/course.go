package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
)

// course is a line of straights and arcs, with headings in the direction of travel.
type course struct {
	from  motion.Pose
	moves []motion.Move
}

// corner is one of a polyline, to be rounded with a radius.
type corner struct {
	geom.Vec
	radius float64
}

func bearing(v geom.Vec) float64 { return math.Atan2(v.Y, v.X) }

func arc(radius, turn float64) motion.Move {
	return motion.Move{Length: radius * math.Abs(turn), Turn: turn}
}

// rounded returns the course along a polyline, or false if an edge is too short for its arcs.
func rounded(corners ...corner) (c course, fits bool) {
	edge, taken := corners[1].Sub(corners[0].Vec), 0.0
	c.from = motion.Pose{Vec: corners[0].Vec, Yaw: bearing(edge)}
	for i := 1; i < len(corners); i++ {
		next := edge
		if i+1 < len(corners) {
			next = corners[i+1].Sub(corners[i].Vec)
		}
		turn := math.Remainder(bearing(next)-bearing(edge), 2*math.Pi)
		tangent := corners[i].radius * math.Tan(math.Abs(turn)/2)
		c.moves = append(c.moves, motion.Move{Length: edge.Norm() - taken - tangent}, arc(corners[i].radius, turn))
		edge, taken = next, tangent
	}
	return c, c.isWhole()
}

// isWhole reports whether no move has a length that is negative or NaN.
func (c course) isWhole() bool {
	return !slices.ContainsFunc(c.moves, func(m motion.Move) bool { return !(m.Length >= 0) })
}

// poses cuts each move into so many pieces, and returns their ends after the course's start.
func (c course) poses(pieces func(motion.Move) float64) []motion.Pose {
	poses, from := []motion.Pose{c.from}, c.from
	for _, m := range c.moves {
		for i, n := 1.0, math.Ceil(pieces(m)); i <= n && m.Length > 0; i++ {
			poses = append(poses, from.After(m.Part(i/n)))
		}
		from = from.After(m)
	}
	return poses
}

// outline returns the course as a site's drawing has it: arcs in chords, and coordinates to the millimetre.
func (c course) outline() (points [][]float64) {
	const chord = math.Pi / 24 // rad
	for _, p := range c.poses(func(m motion.Move) float64 { return max(math.Abs(m.Turn)/chord, 1) }) {
		points = append(points, []float64{math.Round(p.X*1000) / 1000, math.Round(p.Y*1000) / 1000})
	}
	return points
}

// closed returns the outline of a polygon with rounded corners, or nil if they do not fit.
func closed(corners ...corner) [][]float64 {
	seam := corner{Vec: corners[0].Add(corners[len(corners)-1].Vec).Scale(0.5)}
	c, fits := rounded(slices.Concat([]corner{seam}, corners, []corner{seam})...)
	if !fits {
		return nil
	}
	return c.outline()
}

// trace drives a car, with any trailers, along a course from rest to rest. It leads the rear axle forwards, and the last
// axle in reverse, where there may be only one trailer. It reports false if it loses the course.
func (d *driver) trace(c course, wheelbase float64, reverse bool) bool {
	const spacing = 0.05 // m between the poses that it follows
	line, poses := c.poses(func(m motion.Move) float64 { return m.Length / spacing }), make([]geom.Pose, len(d.world.Bodies))
	led, gear, cruise, response := 0, 1.0, usable*d.speed().Max, 0.7*wheelbase // response: metres in which an error decays
	if reverse {
		led, gear, cruise = len(poses)-1, -1, usable*d.speed().Min
	}
	preview := wheelbase / 8 // how far ahead the course's curvature is taken
	if led > 0 {
		response = 0.7 * d.world.Appearance.Hitches[0].Length
		preview = response / 3
	}
	steerLimit, braking := d.limit(1).Max, d.world.Model.Inputs[0].Max/2
	for k := 0; k < len(line)-1; {
		d.evaluator.Poses(d.state(), poses)
		at, yaw := poses[led].T, bearing(poses[led].R.X.Scale(gear))
		for k < len(line)-1 && at.Sub(line[k].Vec).Dot(heading(line[k].Yaw)) > 0 {
			k++
		}
		aside, askew := at.Sub(line[k].Vec).Dot(heading(line[k].Yaw+math.Pi/2)), math.Remainder(yaw-line[k].Yaw, 2*math.Pi)
		if math.Abs(askew) > 1 || d.room(d.state()) < spare {
			return false
		}
		ahead := line[min(k+int(2*preview/spacing), len(line)-1)]
		curvature := gear * ((ahead.Yaw-line[k].Yaw)/(2*preview) - 2*askew/response - aside/(response*response))
		if led > 0 {
			curvature = d.pushing(curvature, preview, math.Remainder(bearing(poses[0].R.X)-bearing(poses[1].R.X), 2*math.Pi))
		}
		// It slows down while its wheels are still turning, and so keeps to any course.
		steer := clamp(math.Atan(wheelbase*curvature), 0.98*steerLimit)
		pace := min(max(1-4*math.Abs(steer-d.state()[d.driven[1]])/steerLimit, 0.1), 1)
		d.hold([]float64{clamp(pace*cruise, math.Sqrt(2*braking*float64(len(line)-k)*spacing)), steer})
	}
	for math.Abs(d.state()[d.driven[0]]) > still {
		d.hold([]float64{0, d.state()[d.driven[1]]})
	}
	return true
}

// pushing returns the tractor's curvature that, in reverse, brings the hitch within about so many metres to the angle at
// which the trailer has the wanted curvature.
func (d *driver) pushing(wanted, metres, hitch float64) float64 {
	const widest = 0.9 // rad
	length := d.world.Appearance.Hitches[0].Length
	return math.Sin(hitch)/length + (hitch-clamp(math.Atan(wanted*length), widest))/metres
}

func polyline(name string, points [][]float64) scenario.Obstacle {
	return scenario.Obstacle{Name: name, Shape: scenario.Polyline(points)}
}
