// Package filetype is the registry of the files that hold a scene's bulk data, and of those that are
// mistaken for a scenario. It tells them apart by their names or their contents, and reads none.
package filetype

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Role is what a file is to a scene.
type Role int

// The roles. A file of no known type has None.
const (
	None Role = iota
	Cloud
	Mesh
	OctoMap
	MapImage
	Robot
)

// Type is a format of file. The zero Type is an unknown one.
type Type struct {
	Name string // as in "this is …"
	Role Role
	// Remedy is not empty for a format that is not read, and says what to do about that.
	Remedy string

	extensions string
	matches    func(data []byte) bool // nil if only the name tells
}

const toMesh = "export it as STL, OBJ or PLY"

// The types that a reader asks for.
var (
	PLY   = &Type{"a PLY file", Cloud, "", ".ply", firstWord("ply")}
	PCD   = &Type{"a PCD point cloud", Cloud, "", ".pcd", isPCD}
	LAS   = &Type{"a LAS point cloud", Cloud, "", ".las", magic("LASF")}
	STL   = &Type{"an STL mesh", Mesh, "", ".stl", isSTL}
	OBJ   = &Type{"an OBJ mesh", Mesh, "", ".obj", firstWord("v", "vt", "vn", "o", "g", "s", "mtllib", "usemtl")}
	Table = &Type{"a table of points", Cloud, "", ".xyz .xyzn .xyzrgb .pts .asc", nil}
)

// all has a more particular type before one that would match it too.
var all = []*Type{
	{"a LAZ point cloud, which is compressed LAS", Cloud, "unpack it to .las first, with laszip or pdal translate", ".laz", isLAZ},
	{"an E57 point cloud", Cloud, "export it as LAS, PLY or PCD", ".e57", magic("ASTM-E57")},
	LAS, PLY, PCD, STL, OBJ, Table,
	{"a glTF mesh", Mesh, toMesh, ".glb .gltf", magic("glTF")},
	{"a COLLADA mesh", Mesh, toMesh, ".dae", xmlWith("<COLLADA")},
	{"a STEP model", Mesh, toMesh, ".step .stp", magic("ISO-10303-21")},
	{"an OctoMap", OctoMap, "", ".bt .ot", magic("# Octomap OcTree")},
	{"an image", MapImage, "", ".pgm .png .bmp .jpg .jpeg", magic("\x89PNG", "\xff\xd8\xff", "P5\n", "P2\n")},
	{"a URDF, which describes a robot", Robot, "", ".urdf .xacro", xmlWith("<robot")},
}

// OfName goes by the extension.
func OfName(name string) *Type {
	extension := strings.ToLower(filepath.Ext(name))
	return find(func(t *Type) bool { return slices.Contains(strings.Fields(t.extensions), extension) })
}

// OfData goes by the contents, whose text must not be UTF-16.
func OfData(data []byte) *Type {
	return find(func(t *Type) bool { return t.matches != nil && t.matches(data) })
}

// Of goes by the contents, and where they do not tell, by the name.
func Of(name string, data []byte) *Type {
	if t := OfData(data); t.Role != None {
		return t
	}
	return OfName(name)
}

func find(is func(*Type) bool) *Type {
	if i := slices.IndexFunc(all, is); i >= 0 {
		return all[i]
	}
	return new(Type)
}

var places = [...]string{
	Cloud:    "list it among a scenario's obstacles as cloud: {file: …}",
	Mesh:     "list it among a scenario's obstacles as mesh: {file: …}",
	OctoMap:  "name it in a scenario as map: {file: …}",
	MapImage: "an image has no scale, so name its ROS map's YAML file in a scenario as map: {file: …}",
	Robot:    "give the robot's model, outline and limits under a scenario's key vehicle; obca example prints one to start from",
}

// Misplaced is the error for a file of this type where another is wanted, such as "a scenario". It says where the file goes.
func (t *Type) Misplaced(wanted string) error {
	place := places[t.Role]
	if t == PLY {
		place += ", or as mesh: {file: …} if it has faces"
	}
	if t.Remedy != "" {
		place = t.Remedy + ", and then " + place
	}
	return fmt.Errorf("this is %s, not %s: %s", t.Name, wanted, place)
}

func magic(starts ...string) func([]byte) bool {
	return func(data []byte) bool {
		return slices.ContainsFunc(starts, func(start string) bool { return bytes.HasPrefix(data, []byte(start)) })
	}
}

// head is the start of a text, with room for a licence in its comments.
func head(data []byte) []byte {
	const most = 1 << 16
	return bytes.TrimLeft(data[:min(len(data), most)], "\ufeff \t\r\n")
}

// firstLine returns the words of the first line that is neither blank nor a comment.
func firstLine(data []byte) []string {
	for line := range bytes.FieldsFuncSeq(head(data), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			const enough = 80
			return strings.Fields(strings.ToLower(string(line[:min(len(line), enough)])))
		}
	}
	return nil
}

func firstWord(words ...string) func([]byte) bool {
	return func(data []byte) bool {
		line := firstLine(data)
		return len(line) > 0 && slices.Contains(words, line[0])
	}
}

func xmlWith(tag string) func([]byte) bool {
	return func(data []byte) bool {
		return bytes.HasPrefix(head(data), []byte("<")) && bytes.Contains(head(data), []byte(tag))
	}
}

// isPCD tells its header from a table's title that happens to start alike.
func isPCD(data []byte) bool {
	return firstWord("version", "fields", "columns", "size", "type", "count", "width", "height", "viewpoint", "points", "data")(data) &&
		(bytes.Contains(bytes.ToLower(head(data)), []byte("fields")) || bytes.Contains(bytes.ToLower(head(data)), []byte("columns")))
}

// isLAZ looks at the two high bits of the points' format, which LASzip sets.
func isLAZ(data []byte) bool {
	const formatAt = 104
	return magic("LASF")(data) && len(data) > formatAt && data[formatAt]>>6 != 0
}

// The layout of a binary STL file: a header that ends in the number of triangles, and then those.
const (
	STLHeaderBytes   = 84
	STLTriangleBytes = 50
)

// isSTL knows a binary file by its size, since its header is free text.
func isSTL(data []byte) bool {
	return firstWord("solid")(data) || len(data) >= STLHeaderBytes &&
		int64(len(data)) == STLHeaderBytes+STLTriangleBytes*int64(binary.LittleEndian.Uint32(data[STLHeaderBytes-4:]))
}
