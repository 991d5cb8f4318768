appId: keyseal.issuer
