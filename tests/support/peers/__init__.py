"""The other systems that rtm talks to, played on loopback."""
