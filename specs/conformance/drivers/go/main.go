// A second implementation of PEAC's signing, signature and time checks, refs, JCS and digests, on Go's
// standard library alone. It speaks the JSON-lines protocol of ../../README.md.
package main

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"log"
	"os"
	"strings"
)

type object = map[string]any

type input struct {
	Seed, Kid, Typ, Payload, JWS, JSON, Hex, Alg string
	Keys                                         json.RawMessage
	Now                                          int64
	Live                                         bool
}

var operations = map[string]func(input) object{
	"primitives/sign":       sign,
	"primitives/ref":        func(in input) object { return object{"ref": ref(in.JWS)} },
	"primitives/jcs":        jcs,
	"primitives/digest":     digest,
	"receipts/authenticate": authenticate,
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func hashHex(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func ref(jws string) string { return "sha256:" + hashHex([]byte(strings.TrimSpace(jws))) }

func digest(in input) object {
	data := must(hex.DecodeString(in.Hex))
	alg := in.Alg
	if alg == "" {
		alg = "sha-256:trunc-1m"
	}
	covered, truncates := map[string]int{"sha-256:trunc-64k": 1 << 16, "sha-256:trunc-1m": 1 << 20}[alg]
	if !truncates || len(data) <= covered {
		alg, covered = "sha-256", len(data)
	}
	return object{"alg": alg, "value": hashHex(data[:covered]), "bytes": len(data)}
}

func main() {
	requests, answers := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var request struct {
			ID, Suite, Operation string
			Input                json.RawMessage
		}
		err := requests.Decode(&request)
		if err == io.EOF {
			return
		}
		must(0, err)
		result := object{"unsupported": true}
		if perform, known := operations[request.Suite+"/"+request.Operation]; known {
			var in input
			must(0, json.Unmarshal(request.Input, &in))
			result = perform(in)
		}
		must(0, answers.Encode(object{"id": request.ID, "result": result}))
	}
}
