package rosmap

// Translate writes each cell's entry in a table. A map is mostly runs of one value, so eight cells that repeat the last eight are copied.
func Translate[From int8 | uint8, To int8 | bool](to []To, from []From, table *[256]To) {
	var last [8]From
	var translated [8]To
	for i := range translated {
		translated[i] = table[0]
	}
	for ; len(from) >= 8; from, to = from[8:], to[8:] {
		if next := [8]From(from); next != last {
			last = next
			for i, v := range next {
				translated[i] = table[uint8(v)]
			}
		}
		*(*[8]To)(to) = translated
	}
	for i, v := range from {
		to[i] = table[uint8(v)]
	}
}
