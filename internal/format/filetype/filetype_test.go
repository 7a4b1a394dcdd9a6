package filetype

import (
	"strings"
	"testing"
)

func TestFilesAreKnownByContentsAndThenByName(t *testing.T) {
	for _, c := range []struct{ name, data, want string }{
		{"", "\ufeffply\r", "a PLY"}, {"a.stl", "# made by\nv 0 0 0", "an OBJ"}, {"", "# .PCD\nVERSION .7\nFIELDS x", "a PCD"},
		{"", "solid a", "an STL"}, {"", strings.Repeat("\x00", 84), "an STL"}, {"", "LASF", "a LAS"}, {"A.LAZ", "", "a LAZ"},
		{"a.xml", "<?xml?>\n<robot>", "a URDF"}, {"a.xyz", "1 2 3", "a table"}, {"", "# Octomap OcTree file", "an OctoMap"},
		{"a.yaml", "version: 1\nfields: 2", ""}, {"a.csv", "Points of a scan\n1,2", ""}, {"", "", ""},
	} {
		if got := Of(c.name, []byte(c.data)); !strings.HasPrefix(got.Name, c.want) || (got.Role == None) != (c.want == "") {
			t.Errorf("%q in %q is %q", c.data, c.name, got.Name)
		}
	}
}
