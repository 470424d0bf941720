# Paste this at https://api.slack.com/apps, under "Create New App" and "From a manifest".
display_information:
  name: Lattice
  description: Agents that answer in threads and direct messages.
features:
  bot_user:
    display_name: lattice
    always_online: true
  app_home:
    messages_tab_enabled: true
    messages_tab_read_only_enabled: false
oauth_config:
  scopes:
    bot:
      - app_mentions:read
      - channels:history
      - groups:history
      - im:history
      - mpim:history
      - chat:write
      - reactions:write
      - files:read
      - files:write
settings:
  socket_mode_enabled: true
  event_subscriptions:
    bot_events:
      - app_mention
      - message.channels
      - message.groups
      - message.im
      - message.mpim
