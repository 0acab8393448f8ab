package main

import (
	"encoding/json"
	"fmt"
	"sort"
	"strings"
	"unicode/utf16"
)

var shortEscapes = map[rune]string{'"': `\"`, '\\': `\\`, '\b': `\b`, '\f': `\f`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

// RFC 8785, 3.2.2.2. encoding/json escapes more than that allows.
func quote(text string) string {
	var out strings.Builder
	for _, char := range text {
		if escape, found := shortEscapes[char]; found {
			out.WriteString(escape)
		} else if char < 0x20 {
			fmt.Fprintf(&out, `\u%04x`, char)
		} else {
			out.WriteRune(char)
		}
	}
	return `"` + out.String() + `"`
}

// RFC 8785, 3.2.3 orders names by UTF-16 unit, where Go orders by byte.
func before(a, b string) bool {
	x, y := utf16.Encode([]rune(a)), utf16.Encode([]rune(b))
	for i := 0; i < len(x) && i < len(y); i++ {
		if x[i] != y[i] {
			return x[i] < y[i]
		}
	}
	return len(x) < len(y)
}

func canonical(value any) string {
	var parts []string
	switch value := value.(type) {
	case string:
		return quote(value)
	case []any:
		for _, item := range value {
			parts = append(parts, canonical(item))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case object:
		var names []string
		for name := range value {
			names = append(names, name)
		}
		sort.Slice(names, func(i, j int) bool { return before(names[i], names[j]) })
		for _, name := range names {
			parts = append(parts, quote(name)+":"+canonical(value[name]))
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	// encoding/json writes numbers as ECMAScript does, but for negative zero.
	if value == 0.0 {
		return "0"
	}
	return string(must(json.Marshal(value)))
}

func jcs(in input) object {
	var value any
	must(0, json.Unmarshal([]byte(in.JSON), &value))
	return object{"canonical": canonical(value)}
}
