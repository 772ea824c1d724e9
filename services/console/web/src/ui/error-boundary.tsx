import { Component, type ReactNode } from 'react';
import { Button } from './button';
import { Notice } from './notice';

/** Catches render errors, including a failed import of a chunk that an upgrade has replaced. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { hasCrashed: boolean }> {
  override state = { hasCrashed: false };

  static getDerivedStateFromError() {
    return { hasCrashed: true };
  }

  override render() {
    if (!this.state.hasCrashed) return this.props.children;
    return (
      <Notice
        tone="bad"
        role="alert"
        title="This page could not be shown"
        actions={<Button onClick={() => location.reload()}>Reload</Button>}
      >
        The connection may be down, or Dragoman may have been updated since the page was opened.
      </Notice>
    );
  }
}
