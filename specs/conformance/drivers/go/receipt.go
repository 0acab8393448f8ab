package main

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"strings"
)

const skewSeconds = 300

// Strict refuses spare bits that are set, which would give one receipt two spellings.
var base64url = base64.RawURLEncoding.Strict()

func sign(in input) object {
	header := `{"typ":` + quote(in.Typ) + `,"alg":"EdDSA","kid":` + quote(in.Kid) + `}`
	message := base64url.EncodeToString([]byte(header)) + "." + base64url.EncodeToString([]byte(in.Payload))
	key := ed25519.NewKeyFromSeed(must(hex.DecodeString(in.Seed)))
	return object{"jws": message + "." + base64url.EncodeToString(ed25519.Sign(key, []byte(message)))}
}

func refuse(code string) object { return object{"valid": false, "code": code} }

func decodeObject(part string) (value object) {
	if data, err := base64url.DecodeString(part); err != nil || json.Unmarshal(data, &value) != nil {
		return nil
	}
	return value
}

func findKey(keys json.RawMessage, kid any) ed25519.PublicKey {
	var set struct {
		Keys []struct{ Kty, Crv, Kid, X string }
	}
	must(0, json.Unmarshal(keys, &set))
	for _, key := range set.Keys {
		x, err := base64url.DecodeString(key.X)
		if key.Kid == kid && key.Kty == "OKP" && key.Crv == "Ed25519" && err == nil && len(x) == ed25519.PublicKeySize {
			return x
		}
	}
	return nil
}

// The first five steps of verification (protocol, 5).
func authenticate(in input) object {
	token := strings.TrimSpace(in.JWS)
	parts := strings.Split(token, ".")
	// Go's base64 passes over line breaks.
	if len(parts) != 3 || strings.ContainsAny(token, "\r\n") {
		return refuse("E_INVALID_FORMAT")
	}
	header, claims := decodeObject(parts[0]), decodeObject(parts[1])
	signature, err := base64url.DecodeString(parts[2])
	if header == nil || claims == nil || err != nil {
		return refuse("E_INVALID_FORMAT")
	}
	if header["alg"] != "EdDSA" || (header["typ"] != "peac-receipt/0.1" && header["typ"] != "interaction-record+jwt") {
		return refuse("E_INVALID_FORMAT")
	}
	key := findKey(in.Keys, header["kid"])
	if key == nil {
		return refuse("E_KEY_NOT_FOUND")
	}
	if !ed25519.Verify(key, []byte(parts[0]+"."+parts[1]), signature) {
		return refuse("E_INVALID_SIGNATURE")
	}
	issuedAt, dated := claims["iat"].(float64)
	expiresAt, expires := claims["exp"].(float64)
	switch now := float64(in.Now); {
	case !dated:
		return refuse("E_INVALID_FORMAT")
	case issuedAt > now+skewSeconds:
		return refuse("E_NOT_YET_VALID")
	case in.Live && issuedAt < now-skewSeconds:
		return refuse("E_RECEIPT_TOO_OLD")
	case expires && now > expiresAt+skewSeconds:
		return refuse("E_EXPIRED")
	}
	return object{"valid": true, "kid": header["kid"], "ref": ref(token)}
}
