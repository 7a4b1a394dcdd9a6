package scenario

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/tree"
)

// The limits on the points of all a scenario's clouds.
const (
	maxCloudPoints = 20_000_000
	// maxInlinePoints is lower, since a document may come from anyone and compressed data is small.
	maxInlinePoints = 2_000_000
	// maxListedPoints is the size above which a cloud is written as data.
	maxListedPoints = 20_000
)

const tooManyInline = "a document cannot hold more than %d points inline: thin the cloud or crop it"

// Cloud is a ball of Radius round each of its Points. It is an obstacle of its own: not a body, nor
// a member of a [Union]. For a planar vehicle the points are projected. It may be empty.
type Cloud struct {
	File   string     // the PCD, PLY, LAS, XYZ or CSV file that Load reads the Points and any Faces from
	Points []geom.Vec // one with a NaN or an infinite coordinate is no return, and is passed over
	Radius float64
	Z      *Range // only the points within this height count; nil: all
	// Faces are triangles between Points. They count as those of a [Mesh] do, grown by Radius.
	Faces [][3]int

	warning string // of its reader
}

// Counts reports whether a point is part of the obstacle.
func (c Cloud) Counts(p geom.Vec) bool {
	return pointcloud.IsFinite(p) && (c.Z == nil || c.Z.Min <= p.Z && p.Z <= c.Z.Max)
}

// ParseCloud returns the points in the contents of a cloud's file. It leaves out any faces, which a [Cloud] with that File has.
func ParseCloud(data []byte) ([]geom.Vec, error) {
	read, err := pointcloud.Parse(data, pointcloud.Room{Points: maxCloudPoints, Faces: maxFaces})
	if err != nil {
		return nil, inFile("", err)
	}
	return read.Points, nil
}

// unread tells a cloud whose file has yet to be read.
func (c Cloud) unread() bool { return c.File != "" && c.Points == nil }

func (c Cloud) filled(read *pointcloud.Cloud, source string) Shape {
	c.Points, c.Faces, c.warning = read.Points, read.Faces, warningOf(source, read)
	if c.Points == nil {
		c.Points = []geom.Vec{} // it has been read
	}
	return c
}

var (
	cloudRadius = size.noting("default", 0)
	cloudData   = inlineFile[Cloud]("cloud")
	cloudPoints = &kind[Cloud]{
		read:   func(w *walk, n *tree.Node, c *Cloud) { c.Points = w.cloudPoints(n, c.Z != nil) },
		copy:   func(_ *walk, c *Cloud) { c.Points, c.Faces = slices.Clone(c.Points), slices.Clone(c.Faces) },
		schema: func(*walk) schema { return list(list(schema{"type": []string{"number", "null"}}, 2, 3), 0, 0) },
	}
)

func (c *Cloud) keys(w *walk) {
	w.list("file", "points", "data")
	key(w, "radius", optional, &c.Radius, cloudRadius, "Of the ball round each point, m")
	key(w, "z", nullable, &c.Z, heights, "[low, high]: only the points within this height count")
	if w.shows(c.unread()) {
		key(w, "file", optional, &c.File, anyText, "A PCD, PLY, LAS, XYZ or CSV file, absolute or relative to the scenario. Its faces count too")
	}
	w.oneOf("give one of file, a PCD, PLY, LAS, XYZ or CSV; points, a list; or data, such a file in base64", "file", "points", "data")
	key(w, "points", optional, c, cloudPoints, "One with a null is no return, and is passed over")
	key(w, "data", optional, c, cloudData, "The contents of such a file, in base64")
	if w.job == writing && !c.unread() {
		w.node.Add(c.inline(w.spec.Dim))
	}
	w.rule(c.check)
}

func (d *decoder) cloudPoints(n *tree.Node, sliced bool) (points []geom.Vec) {
	switch packed := d.Packed(n); {
	case packed == nil || len(packed.Shape) != 2 || packed.Shape[1] > 3:
		points = tree.Each(&d.Reader, n, "a list of points, as in [[0, 0], [1, 2]]", func(p *tree.Node) geom.Vec {
			return d.cloudPoint(p, tree.Each(&d.Reader, p, "a list of numbers", d.reading), sliced)
		})
	case packed.Shape[0] > d.room.Points:
		d.Failf(n, tooManyInline, maxInlinePoints)
	default:
		points = make([]geom.Vec, 0, packed.Shape[0])
		d.eachRow(packed, func(row []float64) { points = append(points, d.cloudPoint(n, row, sliced)) })
	}
	d.room.Points = max(d.room.Points-len(points), 0)
	return points
}

func (d *decoder) cloudPoint(n *tree.Node, v []float64, sliced bool) geom.Vec {
	switch {
	case len(v) == 3:
		return geom.Vec{X: v[0], Y: v[1], Z: v[2]}
	case len(v) == 2 && d.spec.Dim == 2 && !sliced:
		return geom.Vec{X: v[0], Y: v[1]}
	case sliced:
		d.Failf(n, "expected 3 numbers, since z picks points by their height, but found %d", len(v))
	default:
		d.Failf(n, "expected %d numbers, but found %d", d.spec.Dim, len(v))
	}
	return geom.Vec{}
}

// reading is a coordinate, which a beam without a return may have left null, NaN or infinite.
func (d *decoder) reading(n *tree.Node) float64 {
	if v, err := strconv.ParseFloat(strings.Replace(n.Text, ".", "", 1), 64); n.Kind == tree.Null || err == nil && v-v != 0 {
		return math.NaN()
	}
	return d.Number(n)
}

// inline has the points outside Z too, so that Z can still be changed.
func (c *Cloud) inline(dim int) (name string, value tree.Node) {
	kept, faces := pointcloud.Finite(slices.Clone(c.Points), slices.Clone(c.Faces))
	switch {
	case len(faces) > 0:
		return "data", newBase64(pointcloud.EncodeMesh(kept, faces))
	case len(kept) > maxListedPoints:
		return "data", newBase64(pointcloud.Encode(kept))
	case c.Z != nil || slices.ContainsFunc(kept, func(p geom.Vec) bool { return p.Z != 0 }):
		dim = 3
	}
	return "points", pointsNode(kept, dim)
}

func (c *Cloud) check(w *walk) *Error {
	if e := w.count(1); e != nil {
		return e
	}
	switch w.points += len(c.Points); {
	case c.unread() && !w.filesMayBeUnread:
		return fault("", "the cloud has no points: only Load and ParseWithMaps read its file")
	case w.points > maxCloudPoints:
		return fault("", "the scenario's clouds have more than the limit of %d points", maxCloudPoints)
	case w.moves && len(c.Points) > maxShapeVertices:
		return fault("", "a cloud that moves has %d points, more than the limit of %d", len(c.Points), maxShapeVertices)
	}
	for i, p := range c.Points {
		if math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.Z) > maxMagnitude && c.Counts(p) {
			if e := checkNumbers(p.X, p.Y, p.Z); e != nil {
				return e.at(i).under("points")
			}
		}
	}
	if e := w.checkFaces(c.Faces, c.Points); e != nil || !w.moves {
		return e
	}
	return w.count(len(c.Points))
}

// warn tells of a cloud that its heights, or its file, leave without a point.
func (c Cloud) warn(w *warnings, place int) {
	w.add(c.warning)
	if (c.File != "" || len(c.Points) > 0) && !slices.ContainsFunc(c.Points, c.Counts) && !anyFaceWithin(c.Z, c.Faces, c.Points) {
		w.add("obstacles[" + strconv.Itoa(place) + "].cloud: no point is finite and within z, so it blocks nothing")
	}
}
