appId: keyseal.activation
